/** Puts a trace together as one HTML page that opens offline. */
package dev.qtrace.viewer.render.html;
