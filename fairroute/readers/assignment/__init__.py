"""From a list of pairs, or a workbook of matrices, to an assignment problem."""
