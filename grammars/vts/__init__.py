"""Transponders for vessel traffic services (ITU-R M.825): the calls of Annex 1 and the frames of Annex 2."""
