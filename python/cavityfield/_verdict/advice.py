"""For each line of the uncertainty budget, what it allows for and what would remove it."""

from .._fields.allowances import Allowance

TOLERANCES = "tolerances"
SAY_IF_TOTAL = "set total = true if it is the whole empty cavity's, or total = false if it adds"

_ADVICE = {
    Allowance.POSITION_UNKNOWN: (
        "a person or device may be near a source, or in its beam; give their positions or zones and the "
        "source's position, or a larger separation"
    ),
    Allowance.DIRECTION_UNKNOWN: (
        "a source's full gain, or a wave from outside, may point that way; give its direction, and an "
        "antenna's beamwidth, in a cavity with a box or a mesh"
    ),
    Allowance.DIFFRACTION: (
        "the wave bends round small obstacles and round the body, where rays would leave a shadow; screen "
        "the place with more metal, or measure there"
    ),
    Allowance.NEAR_FIELD: "the reactive near field of a source reaches that place; keep it further off",
    Allowance.POLARISATION_UNKNOWN: (
        "the wave may have the worst polarisation; give an antenna its dipole axis"
    ),
    Allowance.BARE_SHELL: "with little to scatter them, reflections can gather there; measure at that place",
    Allowance.MIRROR_IMAGES: (
        "reflections off nearby walls add to the direct wave; give the source a position and a direction "
        "away from them, or a larger separation"
    ),
    Allowance.AT_OPENING: (
        "the wave from outside keeps its strength behind an opening; give the zones where people are and the "
        "wave's direction, or move the external antennas further from the openings"
    ),
    Allowance.THROUGH_LINK: (
        "a wave comes in through a link, and is not traced on; draw both spaces as one cavity with a panel "
        "between them, or move the source away from the link"
    ),
    Allowance.TOTAL_UNKNOWN: f"a measured Q may already hold the other losses; {SAY_IF_TOTAL}",
    Allowance.LOSS_OUT_OF_RANGE: (
        "an opening may be cut off or resonate, or a material is outside its range; give each opening its "
        "width and height, and each material its measured values"
    ),
    Allowance.LOSS_OUT_OF_REACH: "the wave may not reach all of a loss; mend the mesh as its warning says",
    Allowance.OUTSIDE_THE_FIT: (
        "the fit for an external antenna does not cover this case, so all its power may enter; give its "
        "measured coupling"
    ),
    Allowance.CAVITY_NOT_REACHED: (
        "an external antenna may also reach another cavity through that one's own openings; list it again "
        "for that cavity, with its position or coupling there"
    ),
    Allowance.UNEVEN_FIELD: (
        "the field may be far above the average in one part of the cavity; give the source its position, "
        "or the wave its direction"
    ),
    Allowance.MONTE_CARLO: "too few rays cross that place; use more rays",
    Allowance.BODY_RESONANCE: (
        "a body resonates below 400 MHz, and may absorb more there; give each person a position for a wave "
        "solution"
    ),
    Allowance.POSTURE_UNKNOWN: "a person may sit or stand any way round; give each a posture and a facing",
    Allowance.NEARBY_FREQUENCIES: (
        "a resonance of the cavity lies within 5 % of the frequency; try another mount"
    ),
    Allowance.GROUND_UNKNOWN: "the road changes the field below 50 MHz; give the cavity its ground",
    Allowance.MODEL_ERROR: "the model's own error is larger than the margin; measure the field",
    Allowance.MEASURED_BOX: "a measured box in a beam held more than the model gives; measure the field",
    Allowance.DUTY_NOT_INHERENT: (
        "for the public, the FCC counts only a duty that is inherent in the device; if it is, as with time "
        "slots, give its burst (1 s at most)"
    ),
    Allowance.BURST_UNKNOWN: (
        "a source has a duty but no burst, so all its on-time may come at once; give its burst"
    ),
    Allowance.STANDING_WAVES: (
        "this limit is on maxima, and standing waves reach above the mean; measure the peak there"
    ),
}
ADVICE = {allowance.code: text for allowance, text in _ADVICE.items()} | {
    TOLERANCES: "the inputs' tolerances reach that far; narrow those with the largest share of the spread"
}
