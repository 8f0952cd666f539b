"""What surrounds every view: navigation, controls and the address, panels, the script and downloads."""
