"""From an alignment to a score: evidence, classifier, score normalisation and scale."""
