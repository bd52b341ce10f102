"""Reads the exports of furnace recorders, and keeps the originals."""
