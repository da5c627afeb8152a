"""The numerical study of the paper. Figure numbers are those of the paper."""
