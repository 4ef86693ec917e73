"""IBM's offline device models. Nothing here contacts a service."""
