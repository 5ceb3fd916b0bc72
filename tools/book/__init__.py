"""The web book: stored outputs, with sliders that work from pictures drawn in advance."""
