/** The data that the page's scripts read, with its order and its limits. */
package dev.qtrace.viewer.render.html.data;
