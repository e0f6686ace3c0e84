"""The browser. `app` coordinates; each pane, view and dialog has a module of its own."""
