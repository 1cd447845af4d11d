/** What a diagnosis says: findings with their culprits and chains. */
package dev.qtrace.viewer.diagnose.finding;
