package dev.qtrace.viewer.model.stacks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.trace.records.Origin;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ApplicationTest {
    private static final CallStack STACK = new CallStack(Stream.of(
                    "java.net.Socket.read(Socket.java:1)",
                    "com.zaxxer.hikari.Proxy.execute(Proxy.java:1)",
                    "dev.qtrace.queues.Ring.put(Ring.java:1)",
                    "net.obscure.Client.call(Client.java:1)",
                    "com.acme.Store$$SpringCGLIB$$0.save(Unknown Source)",
                    "com.acme.Store.save(Store.java:1)",
                    "org.shop.Main.main(Main.java:1)")
            .map(Frame::parse)
            .toList());

    private static String blamed(String main, List<String> named, Origin... origins) {
        Map<String, Origin> byPackage =
                Stream.of(origins).collect(Collectors.toMap(Origin::packageName, origin -> origin));
        return new Application(named, byPackage, main)
                .innermost(STACK)
                .map(Frame::method)
                .orElse("nothing");
    }

    @Test
    void classesInADirectoryAreTheApplication() {
        assertThat(blamed(
                        "Launcher",
                        List.of(),
                        new Origin("com.acme", "classes", true),
                        new Origin("net.obscure", "obscure.jar", false)))
                .isEqualTo("com.acme.Store.save");
    }

    @Test
    void theMainClassesJarIsTheApplicationAndTheJarsBesideItAreNot() {
        assertThat(blamed(
                        "org.shop.Main",
                        List.of(),
                        new Origin("org.shop", "shop.jar", false),
                        new Origin("com.acme", "shop.jar", false),
                        new Origin("net.obscure", "obscure.jar", false)))
                .isEqualTo("com.acme.Store.save");
    }

    @Test
    void wellKnownLibrariesInAFatJarAreNotTheApplication() {
        assertThat(blamed(
                        "shop.jar",
                        List.of(),
                        new Origin("com.zaxxer.hikari", "shop.jar", false),
                        new Origin("dev.qtrace.queues", "shop.jar", false),
                        new Origin("com.acme", "shop.jar", false)))
                .isEqualTo("com.acme.Store.save");
    }

    @Test
    void anUnknownJarIsBlamedWhenThereIsNothingBetter() {
        assertThat(blamed("org.apache.catalina.startup.Bootstrap", List.of())).isEqualTo("net.obscure.Client.call");
    }

    @Test
    void namedPackagesOverrideTheGuess() {
        assertThat(blamed("org.shop.Main", List.of("com.zaxxer"))).isEqualTo("com.zaxxer.hikari.Proxy.execute");
        assertThat(blamed("org.shop.Main", List.of("com.acme.*"))).isEqualTo("com.acme.Store.save");
        assertThat(blamed("org.shop.Main", List.of("com.ac"))).isEqualTo("nothing");
    }
}
