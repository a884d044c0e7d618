"""Why a print cannot be used or should not be trusted, in words for the person who took it."""
