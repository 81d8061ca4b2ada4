from tradewake.core import terminal


def test_each_number_of_a_table_is_rounded_by_its_own_size(capsys):
    values = [1234567.8, 999.97, -12.3456, 0.67, 0.000343, 1.5e-5, -0.0, 12345, float("nan")]
    terminal.table(["x"], [[value] for value in values])
    shown = "1,234,568 1,000 -12.35 0.6700 0.0003430 1.500e-05 0.000 12,345 nan"
    assert capsys.readouterr().out.split()[2:] == shown.split()
