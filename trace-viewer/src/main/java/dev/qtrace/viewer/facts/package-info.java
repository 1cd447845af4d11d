/** What is known of a JVM, whatever its source: activities, resources, flows, uses and exits. Nothing here judges. */
package dev.qtrace.viewer.facts;
