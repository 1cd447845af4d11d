/** What {@code qtrace watch} does for months on end: finds traces, follows them, and saves an incident for each stall. */
package dev.qtrace.viewer.cli.watch;
