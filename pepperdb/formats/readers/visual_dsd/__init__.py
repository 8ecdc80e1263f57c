"""Classic Visual DSD programs (Lakin et al., 2011): their domains, species and amounts."""
