/** One trace as text for a person. */
package dev.qtrace.viewer.render.text;
