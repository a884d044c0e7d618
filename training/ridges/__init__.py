"""The training of the ridge network. Start reading at `network.fit_ridges`."""
