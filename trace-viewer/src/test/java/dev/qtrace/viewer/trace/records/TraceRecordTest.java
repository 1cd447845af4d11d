package dev.qtrace.viewer.trace.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.JsonScanner;
import dev.qtrace.viewer.trace.fields.Line;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TraceRecordTest {
    @Test
    void aComponentThatALineCanLeaveNullIsDeclaredNullable() {
        List<RecordComponent> references = new ClassFileImporter()
                .importPackagesOf(TraceRecord.class).stream()
                        .filter(JavaClass::isRecord)
                        .flatMap(type -> Stream.of(type.reflect().getRecordComponents()))
                        .filter(component -> !component.getType().isPrimitive()
                                && !component.getType().isRecord())
                        .toList();

        assertThat(references)
                .isNotEmpty()
                .allMatch(component -> component.isAnnotationPresent(Field.Required.class)
                        || component.isAnnotationPresent(Field.OrUnknown.class)
                        || component.getAnnotatedType().isAnnotationPresent(Nullable.class));
    }

    @Test
    void whatALineLeavesOutIsZeroFalseNullOrUnknown() {
        assertThat(read("{'thread':1,'time':1e3,'reason':'new','queue':null,'type':'sample'}"))
                .isEqualTo(new Sample(1, 1000, 0, "", 0, 0, null, null, null, 0, 0, null, TraceRecord.UNKNOWN, null));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'type':'oldest','time':1}",
                "{'type':'oldest','queue':3000000000,'time':1}",
                "{'type':'oldest','queue':1,'time':1e30}",
                "{'type':'oldest','queue':1,'time':'1'}",
                "{'type':'activity','queue':1,'thread':1,'start':0,'enqueued':-1}",
                "{'type':'wait','queue':1,'thread':1,'start':0,'reason':'new'}",
                "{'type':'stack','id':1,'frames':{}}",
                "{'type':'lease','queue':1,'thread':1,'time':0,'since':0}"
            })
    void aFieldThatIsMissingOrOutOfItsRangeDamagesTheLine(String text) {
        assertThatExceptionOfType(Line.Damaged.class).isThrownBy(() -> read(text));
    }

    private static @Nullable TraceRecord read(String text) {
        byte[] bytes = text.replace('\'', '"').getBytes(UTF_8);
        Line line = new Line(Path.of("x.jsonl"));
        JsonScanner.scan(line.file(), bytes, 0, bytes.length, line);
        return TraceRecord.from(line);
    }
}
