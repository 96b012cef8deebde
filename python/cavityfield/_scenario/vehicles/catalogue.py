"""The five vehicles. Each is an invented body with the usual proportions of its kind."""

from .vehicle import Block, Body, Seat, Vehicle, Wheels

_CAR_WHEELS = Wheels(axles=(0.88, 3.68), radius=0.32, width=0.21)
_CAR_SEATS = (
    Seat("front left", (2.48, -0.38, 0.74)),
    Seat("front right", (2.48, 0.38, 0.74)),
    Seat("rear left", (3.25, -0.41, 0.74), width=0.41),
    Seat("rear middle", (3.25, 0.0, 0.74), width=0.41),
    Seat("rear right", (3.25, 0.41, 0.74), width=0.41),
)

_SALOON = Vehicle(
    size=(4.7, 1.8, 1.45),
    ranges=((3.5, 5.9), (1.45, 2.15), (1.3, 1.9)),
    body=Body(
        top={0: 0.6, 0.12: 0.75, 0.6: 0.87, 1.3: 0.96, 1.36: 1.0, 2.0: 1.4, 2.25: 1.45, 3.15: 1.45}
        | {3.4: 1.4, 3.95: 1.07, 4.05: 1.02, 4.6: 1.02, 4.7: 0.8},
        floor={0: 0.32, 0.3: 0.2, 4.15: 0.2, 4.7: 0.38},
        half_width={0: 0.68, 0.12: 0.8, 0.45: 0.9, 4.15: 0.9, 4.6: 0.82, 4.7: 0.76},
        waist=0.96,
        lean=0.38,
        cabin=(1.25, 4.05),
        boot=3.68,
        windscreen=(1.36, 2.0),
        side_windows=((1.55, 2.66), (2.78, 3.55)),
        rear_window=(3.4, 3.95),
    ),
    wheels=_CAR_WHEELS,
    seats=_CAR_SEATS,
    mounts={
        "the middle of the roof": (2.7, 0, 1.45),
        "the boot lid": (4.35, 0, 1.02),
        "the right front wing": (1.1, 0.7, 0.935),
        "the back of the roof": (3.15, 0, 1.45),
    },
    trim=0.15,
)

_ESTATE = Vehicle(
    size=(4.7, 1.8, 1.5),
    ranges=((3.5, 5.9), (1.45, 2.15), (1.35, 2.1)),
    body=Body(
        top={0: 0.6, 0.12: 0.75, 0.6: 0.87, 1.3: 0.96, 1.36: 1.0, 2.02: 1.44, 2.3: 1.5, 4.0: 1.5}
        | {4.25: 1.45, 4.58: 1.06, 4.65: 0.96, 4.7: 0.65},
        floor={0: 0.32, 0.3: 0.2, 4.15: 0.2, 4.7: 0.38},
        half_width={0: 0.68, 0.12: 0.8, 0.45: 0.9, 4.15: 0.9, 4.7: 0.82},
        waist=0.96,
        lean=0.34,
        cabin=(1.25, 4.7),
        windscreen=(1.36, 2.02),
        side_windows=((1.55, 2.66), (2.78, 3.5), (3.62, 4.25)),
        rear_window=(4.25, 4.58),
    ),
    wheels=_CAR_WHEELS,
    seats=_CAR_SEATS,
    mounts={
        "the middle of the roof": (3.1, 0, 1.5),
        "the back of the roof": (4.0, 0, 1.5),
        "the right front wing": (1.1, 0.7, 0.935),
    },
    trim=0.15,
)

_VAN = Vehicle(
    size=(5.5, 2.0, 2.4),
    ranges=((4.0, 7.5), (1.6, 2.5), (1.8, 3.1)),
    body=Body(
        top={0: 0.75, 0.12: 1.0, 0.8: 1.28, 0.86: 1.34, 1.5: 2.02, 1.8: 2.3, 2.1: 2.4, 5.45: 2.4, 5.5: 2.3},
        floor={0: 0.38, 0.3: 0.3, 5.5: 0.3},
        half_width={0: 0.8, 0.12: 0.92, 0.4: 1.0},
        waist=1.3,
        lean=0.13,
        cabin=(0.8, 2.5),
        windscreen=(0.86, 1.5),
        side_windows=((1.05, 2.15),),
        window_top=1.95,
    ),
    wheels=Wheels(axles=(0.95, 4.3), radius=0.35, width=0.23),
    seats=(Seat("left seat", (2.0, -0.48, 1.22)), Seat("right seat", (2.0, 0.48, 1.22))),
    mounts={
        "the roof, over the cab": (2.2, 0, 2.4),
        "the roof, over the load space": (3.8, 0, 2.4),
        "the right front wing": (0.63, 0.8, 1.21),
    },
    trim=0.08,
)

_LORRY = Vehicle(
    size=(8.0, 2.5, 3.5),
    ranges=((5.5, 12.0), (1.9, 2.7), (2.7, 4.5)),
    body=Body(
        top={0: 1.8, 0.02: 1.9, 0.18: 2.72, 0.26: 2.85, 0.45: 2.9, 2.0: 2.9},
        floor={0: 1.15},
        half_width={0: 1.12, 0.18: 1.2},
        waist=1.92,
        lean=0.08,
        cabin=(0, 2.0),
        windscreen=(0.02, 0.18),
        side_windows=((0.3, 1.4),),
        window_top=2.62,
    ),
    wheels=Wheels(axles=(1.35, 6.0), radius=0.5, width=0.3),
    seats=(
        Seat("left seat", (1.3, -0.7, 1.95), width=0.5),
        Seat("right seat", (1.3, 0.7, 1.95), width=0.5),
    ),
    mounts={
        "the middle of the cab's roof": (1.0, 0, 2.9),
        "the right edge of the cab's roof": (0.5, 1.0, 2.9),
        "the top of the load box": (2.9, 0, 3.5),
    },
    trim=0.1,
    blocks=(
        Block("bumper", (0, -1.12, 0.4), (0.72, 1.12, 1.15)),
        Block("chassis", (0.72, -0.45, 0.55), (7.9, 0.45, 1.15)),
        Block("fuel tank", (2.6, -1.15, 0.45), (4.0, -0.45, 1.0)),
        Block("load box", (2.3, -1.25, 1.15), (8.0, 1.25, 3.5)),
    ),
)

_BUS_SEATS = {"A": -1.0, "B": -0.55, "C": 0.55, "D": 1.0}
_BUS = Vehicle(
    size=(12.0, 2.55, 3.1),
    ranges=((7.0, 15.0), (2.0, 2.7), (2.5, 4.0)),
    body=Body(
        top={0: 1.15, 0.02: 1.3, 0.25: 2.75, 0.4: 3.02, 0.7: 3.1, 11.7: 3.1, 11.88: 3.0, 11.91: 2.7}
        | {11.98: 1.9, 12.0: 1.5},
        floor={0: 0.35},
        half_width={0: 1.2, 0.25: 1.275},
        waist=1.45,
        lean=0.04,
        cabin=(0, 12.0),
        windscreen=(0.02, 0.25),
        side_windows=tuple((0.4 + 1.42 * bay, 1.7 + 1.42 * bay) for bay in range(8)),
        rear_window=(11.91, 11.98),
        window_top=2.55,
    ),
    wheels=Wheels(axles=(2.6, 8.6), radius=0.48, width=0.3),
    seats=(
        Seat("driver's seat", (1.2, -0.75, 1.4), width=0.5),
        *(
            Seat(f"seat {row}{letter}", (x, y, 1.45 if abs(x - 8.6) < 1 else 1.12), width=0.42)
            for row, x in enumerate((3.8, 4.65, 5.5, 6.35, 7.2, 8.2, 9.05, 10.1, 10.95), 1)
            for letter, y in _BUS_SEATS.items()
        ),
    ),
    mounts={
        "the roof, over the driver": (1.4, 0, 3.1),
        "the middle of the roof": (6.0, 0, 3.1),
        "the back of the roof": (10.8, 0, 3.1),
    },
    trim=1.0,
)

VEHICLES = {"saloon": _SALOON, "estate": _ESTATE, "van": _VAN, "lorry": _LORRY, "bus": _BUS}
