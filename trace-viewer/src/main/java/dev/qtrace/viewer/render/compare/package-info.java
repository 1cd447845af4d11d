/** Several traces side by side, as text and as JSON. */
package dev.qtrace.viewer.render.compare;
