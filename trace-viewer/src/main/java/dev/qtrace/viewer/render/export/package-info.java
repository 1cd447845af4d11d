/** A trace in the formats of other tools. */
package dev.qtrace.viewer.render.export;
