"""Duncan–Chang with thixotropy: the model, the element test and the Fortran material."""
