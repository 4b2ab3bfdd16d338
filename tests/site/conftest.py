# These need Chromium and a built site. `make test-site` names the folder, which overrides this.
collect_ignore = ["browser"]
