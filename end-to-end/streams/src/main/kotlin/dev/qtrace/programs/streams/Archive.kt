@file:JvmName("Archive")

package dev.qtrace.programs.streams

import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineName
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.SupervisorJob
import kotlinx.coroutines.channels.Channel
import kotlinx.coroutines.delay
import kotlinx.coroutines.launch
import kotlinx.coroutines.withContext

private val raw = Channel<Int>(4)
private val checked = Channel<Int>(8)
private val scope = CoroutineScope(SupervisorJob() + Dispatchers.Default)

/** A reader sends 100 numbers a second through two channels to a sink. The argument says what ails the sink. */
fun main(arguments: Array<String>) {
    scope.launch(CoroutineName("reader")) {
        for (number in 1..Int.MAX_VALUE) {
            raw.send(number)
            if (number == 12) println("sent 12")
            delay(10)
        }
    }
    scope.launch(CoroutineName("checker")) { for (number in raw) checked.send(number) }
    scope.launch(CoroutineName("sink")) { for (number in checked) store(number, arguments[0]) }
    println("launched")
    while (true) {
        if (arguments[0] == "crowded") scope.launch { storeBlocking() }
        Thread.sleep(20)
    }
}

private suspend fun store(number: Int, ailment: String) {
    when (ailment) {
        "slow" -> delay(100)
        "blocking" -> withContext(Dispatchers.IO) { storeBlocking() }
        "hung" -> CompletableDeferred<Unit>().await()
        "dead" -> check(number < 3)
    }
    check(number > 0)
}

private fun storeBlocking() = Thread.sleep(100)
