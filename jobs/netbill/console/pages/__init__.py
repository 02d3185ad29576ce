"""The routes of each subject. They read the request, call the subject's functions, and name a template."""
