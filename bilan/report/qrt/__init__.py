"""The quantitative reporting templates: their layout, their cells, their validation rules and their workbook."""
