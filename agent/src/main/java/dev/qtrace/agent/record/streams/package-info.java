/** The queues of stream processors, which are read from their fields: a Kafka consumer's lag, and Kotlin's channels with their coroutines. */
package dev.qtrace.agent.record.streams;
