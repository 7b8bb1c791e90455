"""Carrying gas that customers buy for themselves, and balancing it against their use."""
