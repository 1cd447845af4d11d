package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.model.Model;
import java.util.List;

/** A model and its findings, root cause first. */
public record Diagnosis(Model model, List<Finding> findings) {

    public static Diagnosis of(Model model) {
        return new Diagnosis(model, List.of());
    }

    /** Whether any finding is this bad or worse. */
    public boolean reaches(Severity severity) {
        return findings.stream().anyMatch(finding -> finding.severity().isAtLeast(severity));
    }
}
