/** The queues and findings of running JVMs, as Prometheus metrics. */
package dev.qtrace.viewer.render.metrics;
