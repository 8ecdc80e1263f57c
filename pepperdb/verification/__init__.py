"""Whether a network implements a formal CRN, by CRN bisimulation (Johnson et al., 2019)."""
