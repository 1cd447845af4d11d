/** What a running HotSpot JVM answers through the attach API, with no agent in it. */
package dev.qtrace.viewer.cli.hotspot;
