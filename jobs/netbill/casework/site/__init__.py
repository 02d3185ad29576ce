"""All that is known of one site. `lookup.look_up` returns it, and `text` and `document` are its views."""
