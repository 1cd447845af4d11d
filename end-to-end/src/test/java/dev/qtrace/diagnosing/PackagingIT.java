package dev.qtrace.diagnosing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Built;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;

/** However an application is packed and started, its own code is blamed. */
class PackagingIT {
    private static final String MAIN = "io.github.shop.launch.Shop";

    @OnEachJvm
    void blamesASecondJarBehindALinkAndUnderThreeHundredFramesOfALibrary(Jvm jvm) throws IOException {
        Path home = Launch.newDirectory("shop home");
        pack(home.resolve("client.jar"), "io/github/vendor");
        pack(home.resolve("orders.jar"), "io/github/shop/orders");
        pack(home.resolve("shop 1.2.jar"), "io/github/shop/launch");
        Path link = Files.createSymbolicLink(home.resolve("current.jar"), Path.of("shop 1.2.jar"));

        try (Fork fork = Launch.java(jvm, "-jar", link).agent("").quickStart().start()) {
            fork.awaitTrace("a stall of some length", PackagingIT::showsTheStall)
                    .finish()
                    .succeeded();

            JsonNode header = fork.trace().records("header").get(0);
            assertThat(header.get("main").asText()).isEqualTo("current.jar");
            assertThat(header.get("mainClass").asText()).isEqualTo(MAIN);
            assertThat(fork.trace().records("origin"))
                    .extracting(origin -> origin.get("source").asText())
                    .contains("shop 1.2.jar", "orders.jar", "client.jar");
            assertThat(fork.report().findings().get(0).at("/culprit/method").asText())
                    .isEqualTo("io.github.shop.orders.Orders.store");
        }
    }

    private static boolean showsTheStall(Trace trace) {
        long waited = trace.records("interval").stream()
                .mapToLong(interval -> interval.path("fullNanos").asLong())
                .sum();
        long samples = trace.records("sample").stream()
                .filter(sample -> trace.threadName(sample, "thread").equals("consumer"))
                .count();
        return waited > 2_000_000_000L && samples >= 5;
    }

    private static void pack(Path jar, String directory) throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().put(Attributes.Name.MAIN_CLASS, MAIN);
        manifest.getMainAttributes().put(Attributes.Name.CLASS_PATH, "orders.jar client.jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest);
                Stream<Path> classes = Files.list(Built.PROGRAMS.resolve(directory))) {
            for (Path file : classes.toList()) {
                out.putNextEntry(new JarEntry(directory + "/" + file.getFileName()));
                Files.copy(file, out);
            }
        }
    }
}
