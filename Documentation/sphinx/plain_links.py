# SPDX-License-Identifier: GPL-2.0
"""Lets Sphinx build pages that use none of its own markup.

A code host shows neither :doc: nor toctree, so the pages link to each other's
sources, as in `text <page.rst#heading>`_. This points those links at the HTML,
warns of any that lead nowhere, and makes the contents from the index's links.
"""
import os
import posixpath
import re
import shutil

from docutils import nodes
from sphinx.util import logging

logger = logging.getLogger(__name__)


def add_contents(app, docname, source):
    """Appends a hidden toctree for each section of the index."""
    if docname != app.config.root_doc:
        return
    parts = re.split(r'^(\w.*)\n=+\n(?=\n)', source[0], flags=re.M)
    seen = set()
    for caption, text in zip(parts[1::2], parts[2::2]):
        links = dict.fromkeys(re.findall(r'<([\w./-]+)\.rst>', text))
        pages = [page for page in links if page not in seen]
        seen.update(pages)
        if pages:
            source[0] += f'\n.. toctree::\n   :hidden:\n   :caption: {caption}\n\n'
            source[0] += ''.join(f'   {page}\n' for page in pages)


def anchors(env, page):
    """Maps a code host's anchor for each heading, which is made of its text, to Sphinx's."""
    found = {'': ''}
    for section in env.get_doctree(page).findall(nodes.section):
        name = re.sub(r'[^\w -]', '', section[0].astext().lower()).replace(' ', '-')
        found.setdefault(name, '#' + section['ids'][0])
    return found


def publish(app, path):
    """Copies a file that is not a page, such as the binding, to the output."""
    target = os.path.join(app.outdir, path)
    os.makedirs(os.path.dirname(target), exist_ok=True)
    shutil.copyfile(os.path.join(app.srcdir, path), target)


def resolve_links(app, doctree, docname):
    for link in doctree.findall(nodes.reference):
        uri = link.get('refuri', '')
        if not uri or link.get('internal') or re.match(r'\w+:', uri):
            continue
        name, _, anchor = uri.partition('#')
        path = docname + '.rst'
        if name:
            path = posixpath.normpath(posixpath.join(posixpath.dirname(docname), name))
        page, suffix = posixpath.splitext(path)
        if path.startswith('../') or not os.path.isfile(os.path.join(app.srcdir, path)):
            logger.warning('%s is no file of the manual', uri, location=link)
        elif suffix != '.rst':
            publish(app, path)
        elif (target := anchors(app.env, page).get(anchor)) is None:
            logger.warning('%s is no heading', uri, location=link)
        else:
            link['refuri'] = app.builder.get_relative_uri(docname, page) + target


def setup(app):
    app.connect('source-read', add_contents)
    app.connect('doctree-resolved', resolve_links)
    return {'parallel_read_safe': True}
