package dev.qtrace.agent.instrument.plan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodNode;

class VocabularyTest {
    @ParameterizedTest
    @CsvSource({
        "QUEUE, remove, ()Ljava/lang/Object;, false, POLL",
        "QUEUE, remove, (Ljava/lang/Object;)Z, false, REMOVE",
        "QUEUE, add, (ILjava/lang/Object;)V, false, PUT",
        "QUEUE, drain, (Ljava/lang/Object;)I, false, DRAIN",
        "QUEUE, drain, (Ljava/lang/Object;)V, false,",
        "QUEUE, lvProducerIndex, ()J, false,",
        "HOME_MADE, sendMessage, (Ljava/lang/String;)V, false, PUT",
        "HOME_MADE, put, (I)Z, false, OFFER",
        "HOME_MADE, take, ()I, false, TAKE_VALUE",
        "HOME_MADE, address, (Ljava/lang/String;)V, false,",
        "HOME_MADE, addListener, (Ljava/lang/Runnable;)V, false,",
        "HOME_MADE, getName, ()Ljava/lang/String;, false,",
        "HOME_MADE, stash, (Ljava/lang/String;)V, true, PUT",
        "HOME_MADE, unstash, ()Ljava/lang/String;, true, POLL",
        "HOME_MADE, setLimit, (I)V, true, OTHER",
    })
    void tellsWhatAMethodDoes(
            Vocabulary vocabulary, String name, String descriptor, boolean waitsOrSignals, OperationKind expected) {
        MethodShape method =
                new MethodShape("com/acme/Box", new MethodNode(Opcodes.ACC_PUBLIC, name, descriptor, null, null));
        method.coordinates = waitsOrSignals;

        assertThat(vocabulary.kindOf(method)).isEqualTo(expected);
    }
}
