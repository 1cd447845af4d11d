package dev.qtrace.tracing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.kit.Built;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What is in the agent's jar, which the JVM adds to the application's class path. */
class AgentJarIT {
    private static final int JAVA_8 = 52;
    private static final Map<String, byte[]> FILES = new TreeMap<>();

    @BeforeAll
    static void readJar() throws IOException {
        try (ZipFile jar = new ZipFile(Built.AGENT.toFile())) {
            for (ZipEntry entry :
                    jar.stream().filter(entry -> !entry.isDirectory()).toList()) {
                FILES.put(entry.getName(), jar.getInputStream(entry).readAllBytes());
            }
        }
    }

    @Test
    void theApplicationCanLoadOnlyTheBootClasses() {
        assertThat(FILES.keySet())
                .filteredOn(name -> name.endsWith(".class"))
                .isNotEmpty()
                .allMatch(name -> name.startsWith("dev/qtrace/agent/boot/"));
    }

    @Test
    void offersTheApplicationNoServiceOrOtherResource() {
        assertThat(FILES.keySet())
                .filteredOn(name -> !name.matches("(dev/qtrace/agent|qtrace-private|META-INF/licenses)/.*"))
                .containsExactly("META-INF/MANIFEST.MF");
        assertThat(text("META-INF/MANIFEST.MF")).doesNotContain("Class-Path");
    }

    @Test
    void keepsTheLicenceNoticesOfEveryLibraryInIt() {
        assertThat(FILES.keySet())
                .filteredOn(name -> name.startsWith("qtrace-private/"))
                .allMatch(name ->
                        name.matches("qtrace-private/(dev/qtrace|org/objectweb/asm|com/fasterxml/jackson/core)/.*"));
        assertThat(text("META-INF/licenses/jackson-core/LICENSE")).contains("Apache License");
        assertThat(text("META-INF/licenses/jackson-core/NOTICE")).contains("Copyright");
        assertThat(text("META-INF/licenses/asm/ASM")).contains("INRIA");
    }

    @Test
    void everyClassRunsOnJava8() {
        assertThat(FILES.keySet())
                .filteredOn(name -> name.matches(".*\\.class(data)?"))
                .hasSizeGreaterThan(100)
                .allMatch(name -> ByteBuffer.wrap(FILES.get(name)).getShort(6) <= JAVA_8);
    }

    private static String text(String name) {
        assertThat(FILES.keySet()).contains(name);
        return new String(FILES.get(name), UTF_8);
    }
}
