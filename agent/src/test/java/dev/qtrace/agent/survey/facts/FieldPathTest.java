package dev.qtrace.agent.survey.facts;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldPathTest {
    @ParameterizedTest
    @CsvSource({
        "Loader, Loader.records",
        "com.acme.Loader, Loader.records",
        "com.acme.Loader$Batch, Batch.records",
        "com.acme.Loader$1, Loader.records",
        "com.acme.Loader$Batch$2$1, Batch.records",
        "com.acme.Loader$, Loader.records"
    })
    void namesTheOwnerAsAPersonWould(String owner, String path) {
        assertThat(new FieldPath(owner, "records", null).path).isEqualTo(path);
    }
}
