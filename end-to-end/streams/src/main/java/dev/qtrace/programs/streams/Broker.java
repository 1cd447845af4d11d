package dev.qtrace.programs.streams;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** A broker on the loopback address, whose one topic gets about 100 amounts a second. One in 50 is no number. */
public final class Broker {
    static final String TOPIC = "secret-topic";

    private Broker() {}

    public static void main(String[] arguments) throws Exception {
        String address = start();
        Map<String, Object> settings = Map.of("bootstrap.servers", address);
        try (var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
            producer.send(new ProducerRecord<>(TOPIC, "secret-key", "0")).get();
            System.out.println("listening on " + address + ".");
            for (int number = 1; ; number++) {
                producer.send(
                        new ProducerRecord<>(TOPIC, "secret-key", number % 50 == 0 ? "secret-value" : "" + number));
                Thread.sleep(10);
            }
        }
    }

    private static String start() throws Exception {
        String forClients;
        String forController;
        try (ServerSocket one = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
                ServerSocket other = new ServerSocket(0, 1, one.getInetAddress())) {
            forClients = "127.0.0.1:" + one.getLocalPort();
            forController = "127.0.0.1:" + other.getLocalPort();
        }
        String logs = Files.createDirectory(Path.of("logs").toAbsolutePath()).toString();
        Map<String, String> settings = new HashMap<>();
        settings.put("node.id", "1");
        settings.put("process.roles", "broker,controller");
        settings.put("listeners", "PLAINTEXT://" + forClients + ",CONTROLLER://" + forController);
        settings.put("controller.listener.names", "CONTROLLER");
        settings.put("controller.quorum.voters", "1@" + forController);
        settings.put("log.dirs", logs);
        settings.put("log.cleaner.dedupe.buffer.size", "2000000");
        settings.put("group.initial.rebalance.delay.ms", "0");
        settings.put("offsets.topic.num.partitions", "1");
        settings.put("offsets.topic.replication.factor", "1");
        new Formatter()
                .setClusterId(Uuid.randomUuid().toString())
                .setNodeId(1)
                .setControllerListenerName("CONTROLLER")
                .setMetadataLogDirectory(logs)
                .setDirectories(List.of(logs))
                .run();
        new KafkaRaftServer(new KafkaConfig(settings), Time.SYSTEM).startup();
        return forClients;
    }
}
