"""Why a network grows, or lacks a named species, and which setting changes that."""
