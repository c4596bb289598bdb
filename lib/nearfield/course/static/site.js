// Small mends to the theme's pages.
"use strict";

// The search fetches each page that it finds for an excerpt, which a page from disk may not do.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
