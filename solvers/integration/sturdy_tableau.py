"""A method of order 4 whose twelve stages buy stability instead of order: steps up to 35 over the fastest rate, against 6.

Each stage builds on the two points and the two slopes before it, so the stages cost half as much to add up as a full table's.
The weights come from a least-squares search. Beside the conditions of order 4, it holds the growth factor under 0.6 along that
stretch, and keeps small both the error of order 5 and the error in a fast state that follows a slow one. The estimate of the error
is of order 3, from the eight slopes that such a state disturbs least. tests/solvers/integration/test_sturdy_method.py checks the orders and the stretch.
"""

from solvers.integration.tableau import Method, Weights

# fmt: off
_STAGES: tuple[Weights, ...] = (
    (),
    (0.04350103461179998,),
    (-0.0007587645019543534, 0.09083021571821896),
    (0, 0.03892986345628392, 0.05598250173509844),
    (0, 0, 0.042310984824410466, 0.13617983360631514),
    (0, 0, 0, -0.052502481342274254, 0.0757350252721828),
    (0, 0, 0, 0, -0.026310094951587936, 0.07008882012331621),
    (0, 0, 0, 0, 0, 0.16204712743444016, 0.13903361559639893),
    (0, 0, 0, 0, 0, 0, -0.09196996082976074, 0.23429806733247033),
    (0, 0, 0, 0, 0, 0, 0, 0.041997297889909205, 0.07379257799781888),
    (0, 0, 0, 0, 0, 0, 0, 0, 0.014032850687628893, 0.11909994422400252),
    (0, 0, 0, 0, 0, 0, 0, 0.02171966187450305, -0.04972798588861624, -0.014174974548908375, 0.03352088065561516),
    (0, 0, 0, 0, 0, 0, 0, -0.011799114108048223, -0.018121296333043574, -0.028999082780681834, -0.04146740585829249,
     0.053910328677489135),
)
_CARRIED: Weights = (
    0, 0, 0.4107115061465449, -0.9553333994709599, 2.010227402018555, 0.345042473662434, 0.5689368935251525,
    -3.080559315015355, 5.856386612166117, -0.3485731221669533, 0.7775003320093882, 0.3800062668043495,
    1.0356808547458876,
)
_ERROR: Weights = (
    0, -0.7487987570333146, 0.6200117578804621, 0, 0, 2.0640301386633957, -1.9177864386545855, 0,
    -0.45758574171438415, 0.202569147732049, -0.4074791315381704, 0.6450390246645477, 0,
)
# fmt: on


def _nodes() -> Weights:
    nodes, move = [0.0], 0.0
    for weights, carried in zip(_STAGES[1:-2], _CARRIED[1:-2], strict=True):
        move = carried * move + sum(weights)
        nodes.append(nodes[-1] + move)
    return (*nodes, 1.0, 1.0)


STURDY = Method(4, _STAGES, _nodes(), (_ERROR,), carried=_CARRIED)
