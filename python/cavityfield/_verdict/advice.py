"""For each line of the uncertainty budget, what it allows for and what would remove it."""

from .._fields.allowances import Allowance

SAY_IF_TOTAL = "set total = true if it is the whole empty cavity's, or total = false if it adds"

_WORDS = {
    Allowance.POSITION_UNKNOWN: (
        "a body or device near a source",
        "a person or device may be near a source, or in its beam; give their positions or zones and the "
        "source's position, or a larger separation",
    ),
    Allowance.DIRECTION_UNKNOWN: (
        "a beam or wave that points this way",
        "a source's full gain, or a wave from outside, may point that way; give its direction, and an "
        "antenna's beamwidth, in a cavity with a box or a mesh",
    ),
    Allowance.DIFFRACTION: (
        "the wave bending into a shadow",
        "the wave bends round small obstacles and round the body, where rays would leave a shadow; screen"
        " the place with more metal, or measure there",
    ),
    Allowance.NEAR_FIELD: (
        "a source's reactive near field",
        "the reactive near field of a source reaches that place; keep it further off",
    ),
    Allowance.POLARISATION_UNKNOWN: (
        "the worst polarisation",
        "the wave may have the worst polarisation; give an antenna its dipole axis",
    ),
    Allowance.BARE_SHELL: (
        "reflections gathering in a bare shell",
        "with little to scatter them, reflections can gather there; measure at that place",
    ),
    Allowance.MIRROR_IMAGES: (
        "reflections off nearby walls",
        "reflections off nearby walls add to the direct wave; give the source a position and a direction "
        "away from them, or a larger separation",
    ),
    Allowance.AT_OPENING: (
        "the direct wave behind an opening",
        "the wave from outside keeps its strength behind an opening; give the zones where people are and "
        "the wave's direction, or move the external antennas further from the openings",
    ),
    Allowance.THROUGH_LINK: (
        "the direct wave from the next cavity",
        "a wave comes in through a link, and is not traced on; draw both spaces as one cavity with a "
        "panel between them, or move the source away from the link",
    ),
    Allowance.TOTAL_UNKNOWN: (
        "a measured Q that holds the other losses too",
        f"a measured Q may already hold the other losses; {SAY_IF_TOTAL}",
    ),
    Allowance.LOSS_OUT_OF_RANGE: (
        "an opening or material outside its model's range",
        "an opening may be cut off or resonate, or a material is outside its range; give each opening its"
        " width and height, and each material its measured values",
    ),
    Allowance.LOSS_OUT_OF_REACH: (
        "a loss that the wave may not reach",
        "the wave may not reach all of a loss; mend the mesh as its warning says",
    ),
    Allowance.OUTSIDE_THE_FIT: (
        "all of an external antenna's power entering",
        "the fit for an external antenna does not cover this case, so all its power may enter; give its "
        "measured coupling",
    ),
    Allowance.CAVITY_NOT_REACHED: (
        "an external antenna reaching another cavity",
        "an external antenna may also reach another cavity through that one's own openings; list it again"
        " for that cavity, with its position or coupling there",
    ),
    Allowance.UNEVEN_FIELD: (
        "a field that is uneven over the cavity",
        "the field may be far above the average in one part of the cavity; give the source its position, "
        "or the wave its direction",
    ),
    Allowance.MONTE_CARLO: (
        "the statistical error of the rays",
        "too few rays cross that place; use more rays",
    ),
    Allowance.BODY_RESONANCE: (
        "the resonance of a body below 400 MHz",
        "a body resonates below 400 MHz, and may absorb more there; give each person a position for a "
        "wave solution",
    ),
    Allowance.POSTURE_UNKNOWN: (
        "another posture of a person",
        "a person may sit or stand any way round; give each a posture and a facing",
    ),
    Allowance.NEARBY_FREQUENCIES: (
        "a resonance near the frequency",
        "a resonance of the cavity lies within 5 % of the frequency; try another mount",
    ),
    Allowance.WHIP_LENGTH: (
        "a shorter or a longer whip",
        "a whip's length changes its field; give its length, and try a collinear with --wave",
    ),
    Allowance.LOSS_UNPLACED: (
        "a loss that lies where it damps nothing",
        "a loss without a place need not damp the resonance that matters; draw it as a panel, a wall or a "
        "sphere where it is",
    ),
    Allowance.GROUND_UNKNOWN: (
        "the road under the vehicle",
        "the road changes the field; give the cavity its ground and its road",
    ),
    Allowance.GRID_OFFSET: (
        "where the planes of the grid fall",
        "the field changes when the grid is moved by half a cell; give a smaller cell (--cell)",
    ),
    Allowance.INTERIOR_UNKNOWN: (
        "metal inside that is not drawn",
        "seat frames and fittings that are not drawn may raise the field; draw all the metal inside, and "
        "then set as_drawn = true",
    ),
    Allowance.MODEL_ERROR: (
        "the method's own error",
        "the model's own error is larger than the margin; measure the field",
    ),
    Allowance.MEASURED_BOX: (
        "the excess that was measured in a box in a beam",
        "a measured box in a beam held more than the model gives; measure the field",
    ),
    Allowance.DUTY_NOT_INHERENT: (
        "a duty that the FCC may not count",
        "for the public, the FCC counts only a duty that is inherent in the device; if it is, as with "
        "time slots, give its burst (1 s at most)",
    ),
    Allowance.BURST_UNKNOWN: (
        "all of the on-time coming in one burst",
        "a source has a duty but no burst, so all its on-time may come at once; give its burst",
    ),
    Allowance.STANDING_WAVES: (
        "the peaks of standing waves",
        "this limit is on maxima, and standing waves reach above the mean; measure the peak there",
    ),
    Allowance.TOLERANCES: (
        "the inputs' tolerances",
        "the inputs' tolerances reach that far; narrow those with the largest share of the spread",
    ),
    Allowance.EXEMPT_SOURCES: (
        "the exempt sources' shares of their thresholds",
        "a source that is exempt from a SAR test adds its share of the threshold to that sum; keep it 20 "
        "cm from the body, or use the device's SAR test",
    ),
}
ALLOWS_FOR = {allowance.code: allows_for for allowance, (allows_for, _) in _WORDS.items()}
ADVICE = {allowance.code: advice for allowance, (_, advice) in _WORDS.items()}
