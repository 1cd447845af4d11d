/** Finds, starts and attaches to other JVMs. */
package dev.qtrace.viewer.cli.jvm;
