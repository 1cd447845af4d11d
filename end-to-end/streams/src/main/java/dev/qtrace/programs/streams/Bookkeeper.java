package dev.qtrace.programs.streams;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;

/** Reads the {@link Broker}'s topic. The arguments are its address, and {@code slow}, {@code quick} or {@code streams}. */
public final class Bookkeeper {
    private Bookkeeper() {}

    public static void main(String[] arguments) throws InterruptedException {
        Properties settings = new Properties();
        settings.put("bootstrap.servers", arguments[0]);
        settings.put("auto.offset.reset", arguments[1].equals("slow") ? "earliest" : "latest");
        if (arguments[1].equals("streams")) {
            Topology.run(settings);
        } else {
            new Thread(() -> consume(settings, arguments[1].equals("slow") ? 200 : 0), "bookkeeper").start();
        }
    }

    private static void consume(Properties settings, long millis) {
        settings.put("group.id", UUID.randomUUID().toString());
        try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
            consumer.subscribe(List.of(Broker.TOPIC));
            while (true) {
                for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofMillis(500))) {
                    book(record.value(), millis);
                }
            }
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void book(String amount, long millis) throws InterruptedException {
        System.out.println("booking " + amount.length());
        Thread.sleep(millis);
    }

    /** A class of its own, so that an older client need not link to Streams. */
    private static final class Topology {
        static void run(Properties settings) throws InterruptedException {
            settings.put("application.id", UUID.randomUUID().toString());
            settings.put("state.dir", Path.of("state").toAbsolutePath().toString());
            StreamsBuilder builder = new StreamsBuilder();
            builder.stream(Broker.TOPIC, Consumed.with(Serdes.String(), Serdes.String()))
                    .foreach((key, amount) -> parse(amount));
            KafkaStreams streams = new KafkaStreams(builder.build(), settings);
            streams.setStateListener((state, before) -> System.out.println(state));
            streams.start();
            Thread.sleep(Long.MAX_VALUE);
        }

        static int parse(String amount) {
            return Integer.parseInt(amount);
        }
    }
}
