import pytest

from ccttp import InputError, RunSpec, format_instance, parse_instance, read_instance, solve
from tests.solver.formats.samples import ROUND, SHEETS
from tests.solver.formats.workbooks import xlsx

SITES = "site,lat,lon,value,weight\nYard,53.78,-1.52,0,0\nMill,53.8,-1.5,80,450\nPark,53.79,-1.54,36,150"
MATRIX = [[0, 4, 6], [5, 0, 3], [7, 2, 0]]


def read(distances, sites=SITES, **options):
    distances = distances.replace("/", "\n") if isinstance(distances, str) else distances
    return parse_instance(sites, distances=distances, **ROUND, **options)


@pytest.mark.parametrize(
    "distances",
    [
        ",Yard,Mill,Park/Yard,0,4,6/Mill,5,0,3/Park,7,2,0",
        "from;Park;Yard;Moor;mill/Mill;3;5;1;-/Moor;1;1;;1/Park;;7;1;2/Yard;6;x;1;4",
        "Park,Mill,Yard,from/6,4,0,Yard/3,0,5,Mill/0,2,7,Park",
        "Park,Yard,Mill/0,7,2/6,0,4/3,5,0",
        "Park,0,7,2/Yard,6,0,4/Mill,3,5,0",
        "to,from,km/Mill,Yard,4/Park,Yard,6/Yard,Mill,5/Park,Mill,3/Yard,Park,7/Mill,Park,2",
        MATRIX,
    ],
)
def test_each_row_has_the_distances_from_its_site(distances):
    instance = parse_instance(format_instance(read(distances)))
    assert (instance.distance_matrix.tolist(), instance.symmetric) == (MATRIX, False)
    assert instance.degrees[0].tolist() == [53.78, -1.52]


def test_times_at_full_speed_become_distances():
    assert read(MATRIX, distances_are="times").distance_matrix[0].tolist() == [0, 120, 180]
    assert read(MATRIX, distances_are="minutes").distance_matrix[0].tolist() == [0, 2, 3]


def test_a_triangle_holds_both_ways_and_sites_then_need_no_coordinates():
    instance = read(",Yard,Mill,Park/Yard,0/Mill,5,0/Park,7,2,0", "site,value\nYard,0\nMill,80\nPark,36")
    assert (instance.distance_matrix[0].tolist(), instance.geographic) == ([0, 5, 7], False)


def test_a_ttp_file_takes_distances_by_number():
    matrix = [
        ["", 4, 3, 2, 1],
        *([city, *(10 * city + other for other in (4, 3, 2, 1))] for city in range(1, 5)),
    ]
    assert read_instance(SHEETS / "base.ttp", distances=matrix).distance_matrix[0].tolist() == [0, 12, 13, 14]


@pytest.mark.parametrize(
    ("distances", "message"),
    [
        (
            ",Yard,Mil,Park/Yard,0,4,6/Mill,5,0,3/Park,7,2,0",
            r"line 1: in column 3, 'Mil' is no site \(is it 'Mill'",
        ),
        (",Yard,Mill,Park/Yard,0,4,6/Mill,5,0,/Park,7,2,0", "line 3: .* from 'Mill' to 'Park' is missing"),
        (",Yard,Mill,Park/Yard,0,4,6/Mill,5,0,-3/Park,7,2,0", "line 3: in column 4, a distance must be"),
        (",Yard,Mill/Yard,0,4/Mill,5,0", "no distances for 'Park'"),
        ("0,4 min,6 min/5 min,0,3 min/7 min,2 min,0", "distances_are: the cells are in min"),
    ],
)
def test_a_fault_names_its_cell(distances, message):
    with pytest.raises(InputError, match=message):
        read(distances)


def test_the_search_takes_the_shorter_way_round():
    result = solve(read([[0, 9, 1], [1, 0, 9], [9, 1, 0]]), RunSpec(max_iterations=1))
    assert (result.tour_names, result.distance) == (["Yard", "Park", "Mill"], 3)


def test_a_choice_of_sheets_names_the_option_for_distances():
    with pytest.raises(InputError, match="could each be meant; choose one with `distances_sheet`"):
        read(xlsx(summer=MATRIX, winter=MATRIX))
