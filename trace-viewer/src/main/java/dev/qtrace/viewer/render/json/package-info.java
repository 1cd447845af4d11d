/** One trace as JSON for a script. */
package dev.qtrace.viewer.render.json;
