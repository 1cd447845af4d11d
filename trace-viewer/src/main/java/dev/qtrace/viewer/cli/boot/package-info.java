/** Starts the command from the corner of {@code qtrace.jar} that a traced application cannot see. Java 8 bytecode. */
package dev.qtrace.viewer.cli.boot;
