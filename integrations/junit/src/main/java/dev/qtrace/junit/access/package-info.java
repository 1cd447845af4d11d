/** The one class that the JVM loads as an agent, to hand over its {@code Instrumentation}. */
package dev.qtrace.junit.access;
