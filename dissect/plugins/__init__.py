"""The grammars put to work in other tools: Wireshark (`wireshark`) and Scapy (`scapy_layers`)."""
