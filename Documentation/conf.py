# SPDX-License-Identifier: GPL-2.0
# Sphinx's settings for "make html", which also passes the version.
import os
import sys

sys.dont_write_bytecode = True
sys.path.insert(0, os.path.abspath('sphinx'))

project = 'pufkey'
extensions = ['plain_links']
highlight_language = 'none'
# Options such as --noise must keep both of their hyphens.
smartquotes = False

html_title = 'The pufkey manual'
html_show_copyright = False
html_theme_options = {
    'description': 'Device keys for Linux boards with no TPM',
    'page_width': '70em',
    'sidebar_width': '16em',
}
html_sidebars = {'**': ['about.html', 'searchbox.html', 'navigation.html']}
