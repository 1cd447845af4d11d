package dev.qtrace.viewer.diagnose.wording;

import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.roots.Step;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Span;

/** What the texts of one finding are about: a root, and the step of it that the finding names. */
abstract class Subject {
    final Facts facts;
    final Root root;
    final Step subject;
    final Resource resource;
    final Flows flows;
    final Span span;

    Subject(Facts facts, Root root, Step subject) {
        this.facts = facts;
        this.root = root;
        this.subject = subject;
        resource = subject.resource();
        flows = resource.flows();
        span = root.span();
    }
}
