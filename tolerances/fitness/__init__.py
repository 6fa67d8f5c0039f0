"""Will the gears work as they measure?"""
