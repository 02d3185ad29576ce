"""Each suite has `measure(bench)`, and `report(results)`, which gives blocks of Markdown."""
