"""What the report says and shows for each kind of dataset."""

from collections.abc import Callable
from dataclasses import dataclass, field

from weightfn.catalogue import Dataset
from weightfn.methods.full.cylinder import CYLINDER_FORMS
from weightfn.methods.full.cylinder_embedded import EMBEDDED_CYLINDER_FORMS
from weightfn.methods.through_wall_form import WALL_FORMS

from .. import comparisons, shell_formulas, toe_formulas
from . import body_figures, claims, figures


@dataclass(frozen=True)
class Chapter:
    subject: str
    pictures: Callable[[Dataset], str]
    # By heading. One that has the name of a manifest's finding takes its place.
    tables: dict[str, Callable[[Dataset], comparisons.Rows]] = field(default_factory=dict)
    corrections: list[str] = field(default_factory=list)
    claimed: Callable[[Dataset], list[claims.Claim]] = lambda dataset: []  # a paper's, for the summary


CHAPTERS = {
    "surface": Chapter(
        "Full weight functions of a surface crack.",
        figures.full_weight_function,
        {"Shiratori's table": comparisons.shiratori},
    ),
    "graded": Chapter(
        "Full weight functions of a surface crack in a graded plate.", figures.full_weight_function
    ),
    "corner": Chapter("Full weight functions of a corner crack.", figures.full_weight_function),
    "plane": Chapter("Edge and centre cracks in a strip.", figures.edge_weight_functions),
    "kou2020": Chapter(
        "Kou et al. (2020): D coefficients of a surface crack.",
        figures.kou_weight_functions,
        corrections=[
            "At the surface point, Eq 11 takes the prefactor 2/sqrt(pi a), "
            "and Eqs 34-38 are derived anew for it.",
            "At the deepest point, the rounded coefficients of Eqs 28-30 give way to exact fractions.",
            "K is in plane strain, and the surface point is taken 2.5 degrees below the surface.",
            "The modulus is graded through the thickness, as in Eq 1, and not along the width, as in Eq 49.",
        ],
        claimed=claims.kou,
    ),
    "li2022": Chapter(
        "Li et al. (2022): response surfaces of a quarter-circular corner crack. In Table 2, "
        "the paper's values are in brackets.",
        figures.li_surfaces,
        {"table 2": comparisons.li_table_2, "shares of cases": comparisons.li_shares},
        [
            "Eq 3 regains its factor 1/sqrt(pi R), and cos(phi - theta) in its first denominator; "
            "Eq 5 takes sqrt(R^2 - r^2).",
            "Tip A is taken on the width axis and tip B on the thickness axis, "
            "which is inferred from Tables 2 and 3.",
            "Stresses 11 and 13, as printed, do not match their rows of Table 2.",
        ],
        claims.li,
    ),
    "ma1999": Chapter(
        "Ma and Shen (1999): boundary weight functions of a through crack.",
        figures.ma_through_thickness,
        corrections=[
            "The powers in Eq 9 run from 0 to 5, not from 1 to 6.",
            "Table 1 scales its faces in two ways. Here all hold width^1.5 h, in coordinates from 0 to 1.",
            "Over the five faces of a half model, Eq 7 takes H/K and not H/(2K).",
            "Only the top face's normal block could be recovered from the scan, so only it is compared.",
        ],
        claimed=claims.ma,
    ),
    "xu2023": Chapter(
        "Xu, Zhang and Wu (poster): slice synthesis at a hole. "
        "The poster reports errors mostly within 8 to 10% of FE.",
        figures.hole_fronts,
        {
            "Newman and Raju (1984)": comparisons.newman_raju,
            "through cracks at a hole (NASGRO case TC23)": comparisons.through_cracks,
        },
        [
            "The load on the other crack enters a radial slice's opening, "
            "which the poster's compatibility equations omit.",
            "The poster gives neither the slices' weight functions nor their restraint. Ours come from FE.",
            "A calibrated gain, not in the poster, corrects K near the free surfaces.",
        ],
        claims.xu,
    ),
    **{
        f"hole_{place}": Chapter(
            f"Full weight functions of a {place} crack at a hole, alone or with another across the hole.",
            figures.full_weight_function,
            {"Newman and Raju (1984), under the shipped remote tension": comparisons.newman_raju},
        )
        for place in ("corner", "surface")
    },
    "hole_loads": Chapter(
        "The 3D stress beside an uncracked hole, under remote loads and a pin.", figures.bore_stresses
    ),
    **{
        form.kind: Chapter(
            f"Full weight functions of a cylinder's {form.direction} crack, on its {form.surface} surface.",
            figures.full_weight_function,
            {"API 579's influence coefficients": comparisons.api579} if form.direction == "axial" else {},
        )
        for form in CYLINDER_FORMS.values()
    },
    "embedded": Chapter("Full weight functions of a buried crack.", figures.full_weight_function),
    **{
        form.kind: Chapter(
            f"What a cylinder's curvature adds to the weight functions of a buried {form.direction} crack.",
            figures.full_weight_function,
        )
        for form in EMBEDDED_CYLINDER_FORMS.values()
    },
    "hole_through": Chapter(
        "One or two through cracks at a hole.",
        body_figures.through_factors,
        {"A published curve fit, under remote tension": comparisons.hole_through},
    ),
    **{
        form.kind: Chapter(
            f"A cylinder's {form.direction} crack through the wall.",
            body_figures.bulging_factors,
            {"Published formulas, against the mean through the wall": shell_formulas.compared},
        )
        for form in WALL_FORMS.values()
    },
    "long_cylinder": Chapter(
        "Long cracks in a cylinder, axial or all the way around.",
        body_figures.long_factors,
        {"API 579's influence coefficients for a crack all around": comparisons.api579_all_around},
    ),
    "toe": Chapter(
        "What an attachment changes in the weight functions of a surface crack at its weld's toe.",
        body_figures.magnification_factors,
        {"Published factors Mk, at the deepest point": toe_formulas.compared},
    ),
    "bar": Chapter(
        "Full weight functions of a surface crack in a round bar.",
        body_figures.clipped_factors,
        {"Shin and Cai (2004), under bending": comparisons.shin_cai},
    ),
    "part": Chapter(
        "Full weight functions of a crack in a three-dimensional part.", body_figures.part_pictures
    ),
    "section": Chapter("A straight crack in a two-dimensional section.", figures.section_pictures),
}
