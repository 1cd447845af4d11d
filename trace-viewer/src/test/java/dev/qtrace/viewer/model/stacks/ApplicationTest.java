package dev.qtrace.viewer.model.stacks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.trace.records.Origin;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
        return new Application(named, byPackage, main, null)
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

    /** A stack is "class@source", innermost first. After a bar come classes that are loaded, and not in the stack. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(textBlock = """
        second jar, shop.jar, com.shop.launch.Main, org.vendor.Client@client.jar com.shop.orders.Orders@orders.jar org.pool.Worker@pool.jar, true
        linked jar, current.jar, Main, org.vendor.Client@client.jar orders.Orders@shop-1.2.jar | Main@shop-1.2.jar, true
        code host, io.github.shop.Main, io.github.shop.Main, io.github.vendor.Client@client.jar io.github.shop.Orders@shop.jar, true
        country, shop.jar, uk.co.shop.Main, uk.co.vendor.Client@client.jar uk.co.shop.Orders@orders.jar, true
        no domain, shop.jar, shop.launch.Main, vendor.Client@client.jar shop.orders.Orders@orders.jar, true
        merged jar, shop.jar, com.shop.Main, org.vendor.Client@shop.jar com.shop.Orders@shop.jar org.pool.Worker@shop.jar, true
        framework's launcher, shop.jar, io.vertx.core.Launcher, io.vertx.core.Context@shop.jar com.shop.Orders@shop.jar, true
        Spring Boot, shop.jar, com.shop.Main, org.vendor.Client@client.jar com.shop.orders.Orders@orders.jar | com.shop.Main@classes, true
        WAR, org.apache.catalina.startup.Bootstrap, org.apache.catalina.startup.Bootstrap, org.vendor.Client@client.jar com.shop.Orders@orders.jar | com.shop.web.Api@classes, true
        WAR of jars, org.apache.catalina.startup.Bootstrap, org.apache.catalina.startup.Bootstrap, org.vendor.Client@client.jar com.shop.Orders@orders.jar org.apache.catalina.Valve@catalina.jar, false
        JSP, org.apache.catalina.startup.Bootstrap, org.apache.catalina.startup.Bootstrap, org.vendor.Client@client.jar org.apache.jsp.Orders_jsp@classes, true
        same version, shop-1.4.2.jar, com.shop.Main, org.vendor.Client@client-2.0.1.jar net.other.Orders@orders-1.4.2.jar org.pool.Worker@pool.jar, false
        Scala class, shop.jar, com.shop.Main, scala.Function0@shop.jar com.shop.Orders$$anon$1@shop.jar com.shop.Main@shop.jar, true
        Scala object, shop.jar, com.shop.Main, com.shop.Api$$$view1@shop.jar com.shop.Orders$$$anonfun$1@shop.jar com.shop.Main@shop.jar, true
        Kotlin, shop.jar, com.shop.MainKt, com.shop.Api$$SpringCGLIB$$0@shop.jar com.shop.Orders$run$$inlined$map$1@shop.jar com.shop.MainKt@shop.jar, true
        """, quoteCharacter = '"')
    void theApplicationIsKnownByWhereItWasLoaded(
            String layout, String main, String mainClass, String classes, boolean sure) {
        Map<String, Origin> origins = new HashMap<>();
        List<Frame> frames = new ArrayList<>();
        boolean inStack = true;
        for (String word : classes.split(" ", -1)) {
            String[] parts = word.split("@", -1);
            inStack &= parts.length == 2;
            if (parts.length == 2) {
                Frame frame = new Frame(parts[0], "run", "X.java:1");
                origins.put(frame.packageName(), new Origin(frame.packageName(), parts[1], parts[1].equals("classes")));
                frames.addAll(inStack ? List.of(frame) : List.of());
            }
        }
        Application application = new Application(List.of(), origins, main, mainClass);

        Frame blamed = application.innermost(new CallStack(frames)).orElseThrow();
        assertThat(blamed.className()).contains("Orders");
        assertThat(application.surelyOwns(blamed)).isEqualTo(sure);
        assertThat(application.surelyOwns(frames.get(0))).isFalse();
    }

    @Test
    void namedPackagesOverrideTheGuess() {
        assertThat(blamed("org.shop.Main", List.of("com.zaxxer"))).isEqualTo("com.zaxxer.hikari.Proxy.execute");
        assertThat(blamed("org.shop.Main", List.of("com.acme.*"))).isEqualTo("com.acme.Store.save");
        assertThat(blamed("org.shop.Main", List.of("com.ac"))).isEqualTo("nothing");
    }
}
