/** Collects the waits that the page's timeline draws, one lane for each thread. */
package dev.qtrace.viewer.render.html.timeline;
