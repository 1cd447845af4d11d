package dev.qtrace.agent.survey.code;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.security.cert.Certificate;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClassFilesTest {
    private static final String ENTRY = Shapes.class.getName().replace('.', '/') + ".class";

    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "file:DIR/my%20app+1.jar",
                "jar:file:DIR/my%20app+1.jar!/",
                "jar:file:DIR/my%20app+1.jar!/BOOT-INF/classes!/",
                "jar:file:DIR/my%20app+1.jar!/BOOT-INF/lib/inner.jar!/",
                "jar:nested:DIR/my%20app+1.jar/!BOOT-INF/classes/!/",
                "jar:nested:DIR/my%20app+1.jar/!BOOT-INF/lib/inner.jar!/"
            })
    void readsFromJarsAndJarsInJarsWithoutAskingTheLoader(String location) throws IOException {
        byte[] bytes = shapes();
        String place = location.contains("classes") ? "BOOT-INF/classes/" + ENTRY : ENTRY;
        Map<String, byte[]> entries = location.contains("inner")
                ? Map.of("BOOT-INF/lib/inner.jar", zip(Map.of(ENTRY, bytes)))
                : Map.of(place, bytes);
        Files.write(directory.resolve("my app+1.jar"), zip(entries));

        assertThat(read(location)).isEqualTo(bytes);
    }

    @Test
    void aMissingOrDamagedJarGivesNothing() throws IOException {
        Files.writeString(directory.resolve("damaged.jar"), "no jar");

        assertThat(read("file:DIR/missing.jar")).isNull();
        assertThat(read("file:DIR/damaged.jar")).isNull();
    }

    private byte[] read(String location) throws IOException {
        String[] parts = location.replace("DIR", directory.toString()).split(":", 2);
        CodeSource source = new CodeSource(new URL(parts[0], "", parts[1]), (Certificate[]) null);
        byte[] bytes = shapes();
        Class<?> type = new ClassLoader(null) {
            final Class<?> defined = defineClass(null, bytes, 0, bytes.length, new ProtectionDomain(source, null));

            @Override
            public InputStream getResourceAsStream(String name) {
                throw new AssertionError("the loader was asked");
            }
        }.defined;
        return new ClassFiles().read(type);
    }

    private static byte[] shapes() throws IOException {
        try (InputStream content = Shapes.class.getResourceAsStream("/" + ENTRY)) {
            return content.readAllBytes();
        }
    }

    private static byte[] zip(Map<String, byte[]> entries) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                zip.putNextEntry(new ZipEntry(entry.getKey()));
                zip.write(entry.getValue());
            }
        }
        return bytes.toByteArray();
    }
}
