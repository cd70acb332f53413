from graphlib import TopologicalSorter

import grimp


def test_no_modules_of_the_app_import_each_other_in_a_cycle():
    """import-linter's own check for cycles overlooks those through an `__init__.py`."""
    graph = grimp.build_graph("fairroute", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    TopologicalSorter(imports).prepare()  # raises a CycleError that names the modules
