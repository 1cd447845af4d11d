package dev.qtrace.agent.record.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OriginTest {
    @ParameterizedTest
    @CsvSource({
        "file:/srv/shop/classes/, classes, true",
        "file:/home/build/java/main/, main, true",
        "file:/, /, true",
        "file:/srv/caf%c3%a9%20a+b.jar, café a+b.jar, false",
        "file:/srv/100%.jar, 100%.jar, false",
        "jar:file:/srv/shop.jar!/BOOT-INF/classes!/, classes, true",
        "jar:file:/srv/shop.jar!/BOOT-INF/lib/orders.jar!/, orders.jar, false",
        "jar:nested:/srv/shop.jar/!BOOT-INF/classes/!/, classes, true",
        "jar:nested:/srv/shop.jar/!BOOT-INF/lib/orders.jar!/, orders.jar, false",
        "jar:file:/srv/shop.war!/, shop.war, false",
        "war:file:/srv/shop.war*/WEB-INF/classes/, classes, true",
        "vfs:/content/shop.war/WEB-INF/classes, classes, true",
        "vfs:/content/shop.war/WEB-INF/lib/orders.jar/, orders.jar, false",
        "jrt:/com.shop, com.shop, false",
        "jrt:/java.xml, , false"
    })
    void aLocationIsKnownByItsLastName(String location, String source, boolean directory) throws IOException {
        Origin origin = new Origin("com.shop.Main", "com.shop");
        origin.locate(location);

        assertThat(origin.source).isEqualTo(source);
        assertThat(origin.directory).isEqualTo(directory);
    }
}
