/** The thread dumps that {@code attach} takes of a JVM that gets no agent. */
package dev.qtrace.viewer.cli.dumps;
