"""The steps of Hosseinbor, Zhdanov and Ushveridze. Start reading at `matcher.match`."""
