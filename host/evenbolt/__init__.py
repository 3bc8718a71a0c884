"""The Evenbolt PC tool."""
