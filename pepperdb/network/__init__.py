"""What a reaction network is made of: records, answers, and the protocol that reads one."""
